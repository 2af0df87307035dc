kluft_module(flow USES mesh linalg LIBRARIES Eigen3::Eigen)
