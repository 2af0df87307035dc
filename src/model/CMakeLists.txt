kluft_module(model USES transport)
