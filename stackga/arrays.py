"""Names for the arrays that cross the interfaces."""

from stackga.core.basics.arrays import *
