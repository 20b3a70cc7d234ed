// A model reduction: a machine built on another, which `--via` puts under any algorithm.
#pragma once

#include <tandem/experiments/catalogue/link.hpp>

namespace tandem::experiments {

/// How a model reduction will run on one unit.
struct ModelPlan {
  /// At most by what factors it multiplies an algorithm's calls, and all its other time.
  struct Overhead {
    double calls = 1;
    double rest = 1;
  };

  /// The machine on top, usually a tcu::Adapter. It gets each machine whose costs are counted.
  std::function<std::unique_ptr<tcu::Machine>(tcu::Machine& inner)> build;
  /// Without it, no time bound is claimed for the run.
  std::optional<Overhead> overhead{};
  /// What its options came to, for the record.
  Fields settings{};
  /// An option and its value with which the run is made again if its answer is wrong.
  std::optional<std::pair<std::string, std::string>> stronger{};
};

struct ModelReduction {
  struct Words {
    tcu::WordType from;
    tcu::WordType to;
  };

  std::string name;
  std::string summary;
  /// The machine that it offers, and the one that it needs, as `tandem list` calls them.
  std::string from;
  std::string to = "TCU";
  /// The request has the m of the machine underneath. It throws InputError for a bad option.
  std::function<ModelPlan(const Request&)> plan;
  /// The classes that a run stays in. The lower bounds of any other are dropped.
  std::vector<reductions::AlgorithmClass> keeps{};
  /// If it only turns calls on one word into calls on another. An algorithm that makes no such call
  /// is then refused.
  std::optional<Words> words{};
  std::vector<Option> options{};
  /// It needs no data, so that it can be counted without; and if it does, why.
  bool oblivious = false;
  std::string why_not_oblivious = detail::not_said_to_be_oblivious;
  /// Its calls use only the words of the algorithm's own operands. If not, they need internal
  /// memory of their own, and a twin leaves them that.
  bool in_place = false;
};

}  // namespace tandem::experiments
