"""Templates whose fillings use every colour. Each rule is a bijection, so members can be drawn."""
