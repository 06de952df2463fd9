"""A GTFS feed's trips for the `blocks` stage, and the same feed with its `block_id` filled in."""

from transitplan.formats.blocks.reading import FeedDay, read_feed_day
from transitplan.formats.blocks.writing import WholeFeed, unused_prefix, with_block_ids

__all__ = ["FeedDay", "WholeFeed", "read_feed_day", "unused_prefix", "with_block_ids"]
