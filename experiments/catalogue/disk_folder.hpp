#pragma once

#include <tandem/em/stores/disk_store.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

namespace tandem::experiments::detail {

/// Gives what `open` makes in the folder of `--disk`. A folder that will not do is bad input.
auto in_disk_folder(const auto& open) {
  try {
    return open();
  } catch (const em::DiskError& error) {
    if (is_system_failure(error.code().value())) throw;
    refuse("{}; give --disk a folder that exists and can be written", error.what());
  }
}

}  // namespace tandem::experiments::detail
