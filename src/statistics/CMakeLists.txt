kluft_module(statistics USES core)
