#include "diffusion.h"

RESIDUA_EQUATION(PureDiffusion, "heat", "Diffusion in time: du/dt - div(k grad u) = f.")
