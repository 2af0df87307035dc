kluft_module(model USES volume OPTIMISE -O1)
