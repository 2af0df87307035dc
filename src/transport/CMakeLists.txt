kluft_module(transport USES flow statistics LIBRARIES Eigen3::Eigen)
# Eigen takes long to compile, so it stays out of the batches.
set_source_files_properties(krylov.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
