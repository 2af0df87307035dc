kluft_module(store USES formats OPTIMISE -O1
             LIBRARIES hdf5::hdf5 hdf5::hdf5_hl MPI::MPI_CXX ZLIB::ZLIB OpenSSL::Crypto Threads::Threads)
