"""The picture of one pair of columns, which suits their kinds."""
