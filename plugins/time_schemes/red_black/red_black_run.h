#pragma once

#include <residua/method.h>

namespace residua
{
/// Steps to the end time, on a mesh whose ranks hold whole subdomains.
void run_red_black(const Run &run, const RedBlackMethod &colours);
} // namespace residua
