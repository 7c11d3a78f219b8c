"""What the review page, its endpoint and the report show."""
