kluft_module(simulation USES model)
