"""The regret experiment: what a z index does to the plans of a mix of ordinary queries."""
