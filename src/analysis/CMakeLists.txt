kluft_module(analysis USES network statistics)
