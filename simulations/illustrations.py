"""The trees and forests of Figs. 1 to 4, for notebooks."""

from simulations.experiments.illustrations.draws import simulate_illustrations

__all__ = ["simulate_illustrations"]
