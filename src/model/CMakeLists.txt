kluft_module(model USES volume WIRING)
