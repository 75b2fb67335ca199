"""The form experiment: one z index against a B-tree for each column of a search form."""
