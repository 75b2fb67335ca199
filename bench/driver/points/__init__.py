"""The points experiment: windows, radius and nearest neighbours against GiST and its kin."""
