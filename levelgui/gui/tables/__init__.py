"""Tables that sort, filter and edit."""
