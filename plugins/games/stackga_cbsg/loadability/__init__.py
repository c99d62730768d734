"""The voltage game paid by the AC loading margin: ``index: loadability``."""
