"""Where a long count keeps its states: a checkpoint, a scratch folder, or a cluster."""
