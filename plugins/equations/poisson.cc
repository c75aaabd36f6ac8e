#include "diffusion.h"

RESIDUA_EQUATION(PureDiffusion, "poisson", "Diffusion in a steady state: -div(k grad u) = f.")
