"""The pipeline that makes and judges a plan's runs, and keeps them."""
