#pragma once

#include "exports/grid.hpp"
#include "network/network.hpp"

// Coordinates are written as they are, with the fewest digits that give the same bits again.
namespace kluft::exports {

/// A line for each segment of a trace, or a polygon for each fracture.
Grid network_grid(const network::Network& network);

/// For 2D. `crs` names the coordinate system; without one, the file says that they are local metres and not degrees.
void write_geojson(std::ostream& out, const network::Network& network, const std::string& crs);

/// `box` is the domain of a 3D network.
void write_porepy(std::ostream& out, const network::Network& network, const Box3& box);

// For 3D.
void write_dfnworks(std::ostream& out, const network::Network& network);
void write_fab(std::ostream& out, const network::Network& network);

}  // namespace kluft::exports
