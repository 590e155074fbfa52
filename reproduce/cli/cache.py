"""`cortisync cache`"""

from .output import say, show_table


def cache(*, clear: bool = False) -> None:
    """Show what the cache of builds and results holds.

    CORTISYNC_CACHE sets its folder, and CORTISYNC_CACHE_GB its size limit.

    Parameters
    ----------
    clear
        Remove what cortisync wrote there, and nothing else.
    """
    from cortisync.models.engine.running import cache as store

    root = store.location()
    if clear:
        store.trim(root, 0)
    entries = store.entries(root)
    say(f"Cache: {root}")
    say(f"Size: {sum(e.size for e in entries) / 1e6:,.1f} MB of {store.limit() / 1e6:,.0f} MB")
    rows = []
    for kind in sorted({entry.kind for entry in entries}):
        sizes = [entry.size for entry in entries if entry.kind == kind]
        rows.append((f"{kind}s", len(sizes), f"{sum(sizes) / 1e6:,.1f}"))
    if rows:
        show_table(["Kind", "Entries", "MB"], rows)
