"""Planning around the channels that are lit."""
