kluft_module(exports USES store OPTIMISE -O1 LIBRARIES OpenSSL::Crypto)
