#pragma once

#include <petscksp.h>

#include <cmath>
#include <memory>
#include <string_view>
#include <type_traits>

// For this module's sources alone: nothing else sees PETSc.
namespace kluft::linalg {

static_assert(std::is_same_v<PetscScalar, double>, "Kluft needs PETSc with real double-precision scalars");

/// Starts PETSc on this rank alone if it is not running. While one lives, PETSc's errors come back as codes.
class Scope {
 public:
  Scope();
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope();
};

/// Throws NumericalError, naming `what` was being done, unless `code` is success.
void check(PetscErrorCode code, std::string_view what);

/// A move-only owner of a PETSc object.
template <class Handle, PetscErrorCode (*destroy)(Handle*)>
class Owner {
 public:
  Owner() = default;
  Owner(Owner&& other) noexcept { std::swap(handle_, other.handle_); }
  Owner& operator=(Owner&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owner() { static_cast<void>(destroy(&handle_)); }

  operator Handle() const { return handle_; }
  /// For the function that creates the object.
  Handle* out() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

using OwnedMat = Owner<::Mat, MatDestroy>;
using OwnedVec = Owner<::Vec, VecDestroy>;
using OwnedKsp = Owner<::KSP, KSPDestroy>;
using OwnedIndices = Owner<::IS, ISDestroy>;

/// Somewhat more than the LU factors of a plane mesh hold, over its matrix. Where PETSc is told too little it reserves
/// up to ten times too much, and over an ensemble the heap comes to touch all of that.
inline double ample_fill(int rows) { return std::log2(rows + 2.0); }

}  // namespace kluft::linalg
