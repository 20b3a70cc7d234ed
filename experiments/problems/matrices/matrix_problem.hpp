#pragma once

#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/catalogue/problem_base.hpp>
#include <tandem/experiments/formats/matrices/matrix_market_writer.hpp>
#include <tandem/experiments/problems/matrices/checks/residual.hpp>
#include <tandem/experiments/problems/matrices/matrix_spec.hpp>

namespace tandem::experiments {
namespace detail {

/// Of a solver that takes the machine and so many views.
template <std::size_t views>
struct OnViews {
  template <class T, std::size_t... k>
  static auto of(std::index_sequence<k...>)
      -> void (*)(tcu::Machine&, std::enable_if_t < k<views, tcu::View<T>>...);

  template <class T>
  using Signature = std::remove_pointer_t<decltype(of<T>(std::make_index_sequence<views>()))>;
};

}  // namespace detail

/// The base of a problem with so many matrices or vectors in and one out, on these words. It reads
/// or generates the instance, places it, and writes the answer. A solver gets the inputs, which it
/// may overwrite, and the unwritten output. `Self` inherits the constructor, and has:
///
///     static MatrixSpec spec();
///     static auto generate(const MatrixPlace& at, auto random);   // Optional.
///     static Assessment check(const auto& inputs, const auto& answer);
///
/// `random` is a word of RandomEntries, and the default entry. Of a matrix with a Structure,
/// `generate` is asked only for the free triangle. `check` gets a vector of HostMatrix, and one
/// more.
template <class Self, std::size_t inputs, tcu::Word... Ts>
class MatrixProblem
    : public ProblemBase<MatrixSizes,
                         ForWords<detail::OnViews<inputs + 1>::template Signature, Ts...>> {
 public:
  [[nodiscard]] static ProblemInfo info() {
    return detail::info_of(Self::spec(), {tcu::word_type_of<Ts>...});
  }

  static auto generate(const MatrixPlace& /*at*/, auto random) { return random; }

  explicit MatrixProblem(const Request& request) {
    const MatrixSpec spec = Self::spec();
    if (spec.inputs.size() != inputs)
      throw std::invalid_argument(spec.name + " has another number of inputs than its spec");
    detail::MatrixOperands operands(spec, {tcu::word_type_of<Ts>...}, request);
    this->sizes_ = operands.sizes;
    this->instance_ = operands.instance;
    ((operands.sizes.word == tcu::word_type_of<Ts> ? take<Ts>(spec, operands.files, request)
                                                   : void()),
     ...);
  }

 private:
  template <tcu::Word T>
  struct Data {
    std::vector<HostMatrix<T>> matrices;
    tcu::Shape output;
  };

  template <tcu::Word T>
  class Placed final : public AssessedTrial {
   public:
    Placed(tcu::Machine& machine, const Data<T>& data, typename MatrixProblem::Solver solver)
        : machine_(machine), data_(data), solver_(std::move(solver)) {
      for (std::size_t k = 0; k < inputs; ++k) arrays_[k] = data.matrices[k].placed_on(machine);
      arrays_.back() = machine.allocate<T>(data.output);
    }

    void solve() override {
      std::apply([this](const auto&... arrays) { solver_.template of<T>()(machine_, arrays...); },
                 arrays_);
    }
    [[nodiscard]] Assessment assess() const override {
      return Self::check(data_.matrices,
                         HostMatrix<T>::of(data_.output, machine_.inspect(arrays_.back())));
    }
    [[nodiscard]] Fields result() const override {
      return {{"frobenius", detail::frobenius_of(machine_, arrays_.back().operand())}};
    }
    [[nodiscard]] std::optional<Answer> answer() const override {
      return Answer::of(machine_, arrays_.back().operand());
    }

    void write(std::ostream& out) const override {
      write_array(out, machine_, arrays_.back().operand());
    }

   private:
    tcu::Machine& machine_;
    const Data<T>& data_;
    typename MatrixProblem::Solver solver_;
    std::array<tcu::Array<T>, inputs + 1> arrays_;
  };

  template <tcu::Word T>
  void take(const MatrixSpec& spec, std::vector<MatrixFile>& files, const Request& request) {
    Data<T> data{{}, this->sizes_.shape_of(spec.output)};
    for (std::size_t k = 0; k < inputs; ++k) {
      const tcu::Shape shape = this->sizes_.shape_of(spec.inputs[k]);
      const auto entry = [k, structure = spec.inputs[k].structure, sizes = this->sizes_,
                          random = RandomEntries(request.seed, k + 1)](tcu::Index i, tcu::Index j) {
        if (!detail::is_free(structure, i, j)) {
          if (structure != Structure::symmetric) return T{};
          std::swap(i, j);
        }
        return static_cast<T>(Self::generate({k, i, j, sizes}, random.word<T>(i, j)));
      };
      const HostMatrix<T> matrix = files.empty()
                                       ? HostMatrix<T>{shape, entry}
                                       : files[k].dense<T>(request, this->instance_.notes);
      if (!files.empty() && !request.count_only)
        detail::require_structure(spec.inputs[k], files[k], matrix);
      data.matrices.push_back(matrix.shape == shape ? matrix : matrix.transposed());
    }
    this->template keep<Placed<T>>(std::move(data));
  }
};

}  // namespace tandem::experiments
