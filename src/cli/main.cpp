#include "cli/program.hpp"

int main(int argc, char** argv) { return kluft::cli::run_program({argv + 1, argv + argc}, kluft::cli::commands()); }
