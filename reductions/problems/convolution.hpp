// A layer of 2-D convolutions, through matrix products.
//
// Computes  out(i, j, f) = Σ image(t·i + r, t·j + s, c)·filter(f, r, s, c), for the stride t.
// Needs     Three dense arrays, each numbered in the order of those indices.
// Idea      A pixel's patch times the filters is that pixel of the output. im2col copies every
//           patch into a row. But one line of a patch is contiguous in the image, so overlapping
//           views can stand for it, with one product for each line of the filters.
// Cost      For P pixels out: R·S·C·P steps for the copy, or R·F·P for summing the R products.
// Source    im2col is from Chellapilla, Puri and Simard (2006).
#pragma once

#include <tandem/algorithms/blocks/rings.hpp>
#include <tandem/tcu/machine.hpp>

namespace tandem::reductions {

struct ConvolutionLayer {
  /// In pixels.
  tcu::Shape image;
  tcu::Shape kernel;
  tcu::Index channels = 1;
  tcu::Index filters = 1;
  tcu::Index stride = 1;

  [[nodiscard]] tcu::Shape output() const {
    return {(image.rows - kernel.rows) / stride + 1, (image.cols - kernel.cols) / stride + 1};
  }
  [[nodiscard]] tcu::Index pixels() const {
    return tcu::exact_product(output().rows, output().cols);
  }
  /// Those of the image that some patch has. A long stride passes over the others.
  [[nodiscard]] tcu::Index used_pixels() const {
    return tcu::exact_product((output().rows - 1) * std::min(stride, kernel.rows) + kernel.rows,
                              (output().cols - 1) * std::min(stride, kernel.cols) + kernel.cols);
  }
  /// The words in one line of a patch, and in all of it.
  [[nodiscard]] tcu::Index line() const { return tcu::exact_product(kernel.cols, channels); }
  [[nodiscard]] tcu::Index patch() const { return tcu::exact_product(kernel.rows, line()); }

  /// The rows of the output that one view covers. With a stride of 1 that is all of them, at the
  /// price of patches that wrap round the image's edge, and whose results are dropped.
  [[nodiscard]] tcu::Index band() const { return stride == 1 ? output().rows : 1; }
  [[nodiscard]] tcu::Index band_patches() const {
    return tcu::exact_product(band() - 1, image.cols) + output().cols;
  }

  /// Line r of so many patches, from the first of the output's row i on.
  template <tcu::Word T>
  [[nodiscard]] tcu::View<T> lines(const tcu::View<T>& words, tcu::Index i, tcu::Index r,
                                   tcu::Index patches) const {
    return words.strided((i * stride + r) * words.cols(), {patches, line()},
                         {patches > 1 ? stride * channels : 0, 1});
  }
};

template <tcu::Word T, class Product>
void convolve_by_im2col(tcu::Machine& machine, const ConvolutionLayer& layer,
                        const tcu::View<T>& image, const tcu::View<T>& filters,
                        const tcu::View<T>& out, const Product& product) {
  const tcu::Index width = layer.output().cols;
  const auto patches = machine.allocate<T>({layer.pixels(), layer.patch()});
  for (const tcu::Index i : machine.indices({0, out.rows()}, tcu::alike)) {
    for (const tcu::Index r : machine.indices({0, layer.kernel.rows}, tcu::alike)) {
      machine.copy(
          layer.lines(image, i, r, width),
          patches({i * width, (i + 1) * width}, {r * layer.line(), (r + 1) * layer.line()}));
    }
  }
  product(machine, tcu::View<T>(patches),
          filters.reshaped({layer.filters, layer.patch()}).transposed(),
          out.reshaped({layer.pixels(), layer.filters}));
}

template <tcu::Word T, class Product>
void convolve_by_views(tcu::Machine& machine, const ConvolutionLayer& layer,
                       const tcu::View<T>& image, const tcu::View<T>& filters,
                       const tcu::View<T>& out, const Product& product) {
  const tcu::View<T> weights = filters.reshaped({layer.filters, layer.patch()}).transposed();
  const auto part = machine.allocate<T>({layer.band_patches(), layer.filters});
  for (const tcu::Range rows : tcu::Tiles(out.rows(), layer.band())) {
    const tcu::View<T> sums = out(rows, tcu::all);
    const tcu::View<T> kept = part.strided(0, sums.shape(), {layer.image.cols * layer.filters, 1});
    for (tcu::Index r = 0; r < layer.kernel.rows; ++r) {
      const bool is_direct = r == 0 && part.size() == sums.size();
      product(machine, layer.lines(image, rows.begin, r, part.rows()),
              weights({r * layer.line(), (r + 1) * layer.line()}, tcu::all),
              is_direct ? sums.reshaped(part.shape()) : tcu::View<T>(part));
      if (r > 0) {
        machine.map([](T x, T y) { return algorithms::WordRing<T>().plus(x, y); }, sums, kept,
                    sums);
      } else if (!is_direct) {
        machine.copy(kept, sums);
      }
    }
  }
}

}  // namespace tandem::reductions
