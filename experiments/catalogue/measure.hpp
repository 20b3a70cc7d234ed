// A measure: something that is counted or checked in every run. The machines and the bounds are
// measures, and so is whatever `Catalogue::add_measure` gets.
#pragma once

#include <tandem/experiments/catalogue/problem.hpp>

namespace tandem::experiments {

struct Record;

/// What one measure has found. Text, JSON, `compare`, sweeps and reports are made from sections. An
/// empty one shows nowhere.
struct Section {
  struct Phase {
    std::string name;
    Fields counts;
  };
  /// A sentence under the cost table, and a failure of the run. Either may be empty.
  struct Check {
    std::string label;
    std::string sentence;
    std::string failure{};
    /// What a run says in place of the sentence without --explain. The catalogue gives that of an
    /// added measure the whole sentence, unless it is set.
    std::string brief{};
  };

  /// Whole or finite numbers, under names of lower-case letters, digits, - and _.
  Fields counts{};
  /// That of the cost, which is the first count unless `cost` names another.
  std::string unit{};
  std::string cost{};
  std::vector<Phase> phases{};
  std::vector<Check> checks{};
  /// More rows of the cost table. Each has cells by column: machine, phase, cost, unit, source, or
  /// the name of a count.
  std::vector<Fields> rows{};

  /// The catalogue sets the rest for a measure that was added to it. This names it in tables.
  std::string title{};
  /// The JSON pointer of its place in the record, and an object whose keys go there.
  std::string place{};
  std::string json{};
  std::optional<double> seconds{};
  /// Its sentences stand above the table, with the verdict on the answer.
  bool is_about_the_answer = false;
};

/// A job that is being measured.
class Experiment {
 public:
  /// With the request, and all that the measures before have counted.
  [[nodiscard]] virtual const Record& record() const = 0;
  /// Solves the instance once more, on `machine`, and verifies the answer if that holds data. It
  /// must hold none if the request only counts. Messages call it "the `name`".
  virtual void run_on(std::string_view name, tcu::Machine& machine) = 0;

 protected:
  ~Experiment() = default;
};

/// How a measure will go in one run.
struct MeasurePlan {
  /// It is asked whenever the record is printed, so it captures by value. Any machine may be
  /// missing from the record.
  std::function<Section(const Record&)> section;
  /// What its options came to, for the record.
  Fields settings{};
  /// If it needs passes of its own. Each measure is prepared before any runs, so that it can refuse
  /// the job early.
  std::function<void(Experiment&)> run{};
  std::function<void(Experiment&)> prepare{};
};

struct Measure {
  std::string name;
  std::string summary;
  /// It is called before the instance is read, and throws InputError for a bad option.
  std::function<MeasurePlan(const Request&)> plan;
  /// They must change no count but its own.
  std::vector<Option> options{};
};

}  // namespace tandem::experiments
