"""Why a claim fails: the slip that was made, and the earlier error that it may come from."""
