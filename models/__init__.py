"""The mathematics: a subpackage for each stage. No files, no Prefect."""
