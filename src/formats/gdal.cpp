#include "formats/gdal.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <filesystem>

#include "kluft/core/errors.hpp"

namespace kluft::formats::gdal {
namespace {

/// It lies in lib/kluft under the prefix or build folder that holds this program, or the library that this code is in.
std::filesystem::path module_path() {
  const std::filesystem::path module = "lib/kluft/kluft-gdal.so";
  std::error_code error;
  Dl_info holder{};
  const bool is_library = dladdr(reinterpret_cast<void*>(&module_path), &holder) != 0 &&
                          std::filesystem::path(holder.dli_fname).filename().string().find(".so") != std::string::npos;
  const std::filesystem::path code =
      std::filesystem::weakly_canonical(is_library ? holder.dli_fname : "/proc/self/exe", error);
  const std::filesystem::path above = code.parent_path().parent_path();
  // A library may lie a folder deeper, as in lib/x86_64-linux-gnu or lib/kluft.
  return is_library && !std::filesystem::exists(above / module, error) ? above.parent_path() / module : above / module;
}

const Library& load() {
  void* const module = dlopen(module_path().c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* const entry = module != nullptr ? dlsym(module, "kluft_gdal_library") : nullptr;
  if (entry == nullptr) {
    throw InputError(fmt::format("this input needs GDAL, but Kluft's module for it does not load: {}", dlerror()));
  }
  return *reinterpret_cast<const Library* (*)()>(entry)();
}

}  // namespace

const Library& library() {
  static const Library& loaded = load();
  return loaded;
}

}  // namespace kluft::formats::gdal
