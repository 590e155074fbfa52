"""What all models share: parameters, building, caching, running, recording, sweeping, export."""
