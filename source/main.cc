#include "app/program.h"

int main(const int argc, char **argv)
{
  return residua::run_program({argv + 1, argv + argc});
}
