#include "mesh/sheets_main.hpp"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

namespace kluft::mesh {

MeshReply triangulate_sheets(const std::vector<Graph>& sheets) {
  using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Storage = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<int, Kernel>,
                                                       CGAL::Constrained_triangulation_face_base_2<Kernel>>;
  using Delaunay = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Storage, CGAL::No_constraint_intersection_tag>;

  MeshReply reply;
  int number = 0;
  for (const Graph& sheet : sheets) {
    Delaunay delaunay;
    std::vector<Delaunay::Vertex_handle> vertices;
    vertices.reserve(sheet.points.size());
    for (const Vec2 p : sheet.points) {
      const Delaunay::Face_handle hint = vertices.empty() ? Delaunay::Face_handle() : vertices.back()->face();
      vertices.push_back(delaunay.insert({p.x, p.y}, hint));
      vertices.back()->info() = number++;
    }
    if (delaunay.number_of_vertices() != vertices.size()) throw std::runtime_error("two points coincide");
    for (const Line& line : sheet.lines) delaunay.insert_constraint(vertices[line.a], vertices[line.b]);
    const auto first = std::ssize(reply.triangles);
    for (const auto face : delaunay.finite_face_handles()) {
      std::array corners{face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()};
      std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
      reply.triangles.push_back(corners);
    }
    std::sort(reply.triangles.begin() + first, reply.triangles.end());  // CGAL's order may follow addresses
  }
  return reply;
}

}  // namespace kluft::mesh
