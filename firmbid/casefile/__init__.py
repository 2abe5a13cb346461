"""From a case file to validated variants."""
