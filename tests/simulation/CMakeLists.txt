target_link_libraries(test_simulation PRIVATE summary)
target_compile_definitions(test_simulation PRIVATE
  PARAMETER_FILES="${PROJECT_SOURCE_DIR}/parameter_files"
  TEST_FILES="${CMAKE_CURRENT_LIST_DIR}")
add_dependencies(test_simulation plugins)

residua_add_long_tests(simulation
  Accuracy.Random*
  CurvedMeshes.GiveTheFullOrder
  EntropyStable.*Vortex*
  EntropyStable.*Instability*
  ExplicitSchemes.ChooseAStableStep
  Flow.AdaptsANaca*
  Flow.TheBump*
  Flow.TheVortexConverges*
  ForwardStep.*
  Multigrid.IterationsAreFewAndFlat
  RandomLayers.*
  RedBlack.ReproducesTheReference
  Sequence.AFlatPlate*
  ShippedCases.*
  Simplices.ReproduceTheTableOfIndicators
  SteadyFlow.ASeededSweep*
  TimeAdaptivity.FollowsTheBurgersFront)
