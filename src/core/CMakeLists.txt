kluft_module(core LIBRARIES deps::random123)
