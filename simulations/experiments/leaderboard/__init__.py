"""The leaderboard experiment."""
