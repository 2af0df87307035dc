kluft_module(statistics USES core LIBRARIES deps::boost)
