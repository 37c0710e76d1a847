/// \file
/// What cleave-mesher says by its exit status.
#pragma once

namespace cleave::meshing {

/// The failures start at 10, so that none is taken for the status of the loader or of a library that ends the process.
enum class MesherStatus {
  Filled = 0,

  // These follow from the surface alone.
  GaveUp = 10,
  TooMuchWork = 11,

  // These follow from the machine.
  OutOfMemory = 20,
  CannotRead = 21,
  CannotWrite = 22,
};

}  // namespace cleave::meshing
