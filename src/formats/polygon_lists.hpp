#pragma once

#include <string>
#include <string_view>

#include "formats/network_file.hpp"

// The text formats of 3D networks that are not tables. `text` has been decoded, and `name` is the file's.
namespace kluft::formats {

/// dfnWorks's polygons.dat.
NetworkFile read_dfnworks(std::string_view text, const std::string& name, const NetworkFileOptions& options);
/// FracMan's .fab, with its tessellated fractures as triangles.
NetworkFile read_fab(std::string_view text, const std::string& name, const NetworkFileOptions& options);

}  // namespace kluft::formats
