#include "solver/linear_settings.h"

namespace residua
{
LinearSettings::LinearSettings(Parameters &section)
  : method(section.option<LinearMethod>(
        "Linear",
        {{"auto", LinearMethod::automatic},
         {"multigrid", LinearMethod::multigrid},
         {"block-ilu", LinearMethod::block_ilu},
         {"two-level-ilu", LinearMethod::two_level_ilu},
         {"direct", LinearMethod::direct},
         {"richardson", LinearMethod::richardson},
         {"jacobi", LinearMethod::jacobi},
         {"aggregation", LinearMethod::aggregation}},
        "auto: direct for small systems, multigrid where diffusion "
        "dominates, else block-ilu. The last three are for comparison."))
  , max_iterations(section.integer_or_auto(
        "Max iterations", 1, 1000000000,
        "For one linear solve. auto: 2000, but a million for richardson and jacobi."))
  , step(section.positive_or_auto(
        "Step", "The factor of the correction in richardson and jacobi. auto: 1.9 / lambda_max."))
{
}
} // namespace residua
