"""Tables of spikes or signals, as people save them."""
