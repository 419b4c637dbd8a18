"""An axis: its range, its ticks, their labels and its title."""
