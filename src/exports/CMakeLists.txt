kluft_module(exports USES store WIRING LIBRARIES OpenSSL::Crypto)
