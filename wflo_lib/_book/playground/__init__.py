"""The playground's levels, small figures and scripts. `wflo_lib.playground` offers them."""
