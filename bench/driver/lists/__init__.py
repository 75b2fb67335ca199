"""What form and points share: seeded lists of queries, which each index answers in turn."""
