"""How the product tells a user that something is wrong."""

from stackga.core.basics.errors import *
