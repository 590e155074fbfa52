"""Neo's objects, in and out, and the files that Neo opens."""
