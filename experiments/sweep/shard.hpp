#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace tandem::experiments::detail {

/// A fixed part of a grid: every `count`-th point, starting with number `index`.
struct Shard {
  std::int64_t index = 0;
  std::int64_t count = 1;
  /// How many shards share this computer's memory.
  std::int64_t neighbours = 1;

  [[nodiscard]] bool takes(std::int64_t point) const { return point % count == index; }
  [[nodiscard]] std::string file_name() const;
};

/// From "I/N". Throws InputError.
[[nodiscard]] Shard parse_shard(std::string_view text);

/// Of this task of a Slurm array, and within that of this rank of srun or mpirun. `variable` is
/// like std::getenv. Throws InputError if they do not give a shard.
[[nodiscard]] Shard shard_from_environment(const std::function<const char*(const char*)>& variable);

}  // namespace tandem::experiments::detail
