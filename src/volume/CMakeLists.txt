kluft_module(volume USES transport analysis)
