#include <tandem/algorithms/tensors/contraction.hpp>

#include <algorithm>

namespace tandem::algorithms {
namespace {

constexpr std::string_view all_letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

[[noreturn]] void refuse_at(std::size_t position, const std::string& message) {
  throw BadSubscripts("at position " + std::to_string(position) + ", " + message);
}

std::string counted(std::size_t count, const char* one, const char* more) {
  return std::to_string(count) + " " + (count == 1 ? one : more);
}

/// The character that `text` starts with, in quotes. In UTF-8 it may have several bytes.
std::string first_character(std::string_view text) {
  std::size_t bytes = 1;
  while (bytes < std::min<std::size_t>(text.size(), 4) && (text[bytes] & 0xC0) == 0x80) ++bytes;
  return "'" + std::string(text.substr(0, bytes)) + "'";
}

/// The index of each dimension, with its position. "..." takes the last of `dots`, since NumPy
/// aligns those dimensions on the right.
Subscripts::Array spelled_out(Subscripts::Array array, std::string_view dots, std::size_t rank) {
  if (!array.has_dots()) return array;
  const std::size_t count = rank - array.letters();
  const std::size_t at = array.marks.find('.');
  const std::size_t position = array.positions[at];
  array.marks.replace(at, 1, dots.substr(dots.size() - count));
  const auto place = array.positions.begin() + static_cast<std::ptrdiff_t>(at);
  array.positions.insert(array.positions.erase(place), count, position);
  return array;
}

/// Enters the sides of one input, and where each was found. `dots` are the letters for "...".
void take_sides(const Subscripts::Array& array, const Subscripts::Input& input,
                std::string_view dots, Sides& sides, std::map<char, std::string>& sources) {
  for (std::size_t axis = 0; axis < array.marks.size(); ++axis) {
    const char index = array.marks[axis];
    const tcu::Index side = input.shape[axis];
    const std::string here =
        std::to_string(side) + " in axis " + std::to_string(axis) + " of " + input.name;
    const auto refuse = [&](const std::string& verb, const std::string& rest) {
      std::string cause =
          has_index(dots, index) ? "a dimension of '...'" : std::string("the index ") + index;
      refuse_at(array.positions[axis], cause.append(verb).append(here).append(rest));
    };
    if (side < 1) refuse(" has the side ", "; give 1 or more");
    if (const tcu::Index first = input.shape[array.marks.find(index)]; first != side) {
      refuse(" is repeated, with the sides " + std::to_string(first) + " and ",
             "; a diagonal needs equal sides");
    }
    tcu::Index& known = sides.try_emplace(index, 1).first->second;
    if (side == 1 || side == known) continue;
    if (known != 1) {
      refuse(" has the side ",
             ", but " + sources[index] + "; make them equal, or make one of them 1");
    }
    known = side;
    sources[index] = here;
  }
}

}  // namespace

Subscripts::Subscripts(std::string_view text) : inputs_(1) {
  bool has_arrow = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == ',') {
      if (has_arrow) refuse_at(at + 1, "a comma follows '->'; there can be only one output");
      if (inputs_.size() == most_inputs) {
        refuse_at(at + 1, "there are more than " + std::to_string(most_inputs) +
                              " inputs; contract some of them first");
      }
      inputs_.push_back({.start = at + 2});
    } else if (text.substr(at).starts_with("->")) {
      if (has_arrow) refuse_at(at + 1, "there is a second '->'; there can be only one output");
      has_arrow = true;
      output_.start = ++at + 2;
    } else if (text[at] != ' ') {
      read_mark(text, at, has_arrow ? output_ : inputs_.back());
    }
  }
  if (!has_arrow) imply_output();
}

void Subscripts::read_mark(std::string_view text, std::size_t& at, Array& array) const {
  const char mark = text[at];
  const std::size_t position = at + 1;
  if (mark == '-' || mark == '>')
    refuse_at(position, first_character(text.substr(at)) + " stands alone; write the arrow as ->");
  if (mark == '.') {
    if (!text.substr(at).starts_with("...")) refuse_at(position, "a dot stands alone; write '...'");
    if (array.has_dots()) refuse_at(position, "an array has a second '...'; it can have only one");
    at += 2;
  } else if (!has_index(all_letters, mark)) {
    refuse_at(position, first_character(text.substr(at)) +
                            " is no index; use the letters a to z and A to Z, as in ij,jk->ik");
  } else if (&array == &output_ && has_index(array.marks, mark)) {
    refuse_at(position, std::string("the output has ") + mark + " twice; give each index once");
  } else if (&array == &output_ && !has_index(marks(), mark)) {
    refuse_at(position,
              std::string("the output has ") + mark + ", which no input has; drop it, or add it");
  } else if (array.letters() == most_indices) {
    refuse_at(position, "an array has more than " + std::to_string(most_indices) +
                            " dimensions; merge some of them");
  }
  array.marks += mark;
  array.positions.push_back(position);
}

// Without an arrow, the output has "..." and then the letters that stand once, in sorted order.
void Subscripts::imply_output() {
  const std::string all = marks();
  output_.marks = ".";
  for (const char letter : all_letters) {
    if (std::ranges::count(all, letter) == 1) output_.marks += letter;
  }
  output_.positions.resize(output_.marks.size());
}

std::string Subscripts::marks() const {
  std::string all;
  for (const Array& input : inputs_) all += input.marks;
  return all;
}

std::string Subscripts::letters_for_dots(const std::vector<Input>& given) const {
  const std::string unused = without(all_letters, marks());
  std::size_t count = 0;
  for (std::size_t k = 0; k < given.size(); ++k) {
    const Array& array = inputs_[k];
    const std::size_t rank = given[k].shape.size();
    if (array.has_dots() ? rank < array.letters() : rank != array.letters()) {
      refuse_at(array.start, "an input has " + counted(array.letters(), "index", "indices") +
                                 ", but " + given[k].name + " has " +
                                 counted(rank, "dimension", "dimensions") +
                                 "; give one letter for each, or '...' for several");
    }
    count = std::max(count, rank - array.letters());
    if (count > unused.size()) {
      refuse_at(array.start, "the dimensions of '...' make more than " +
                                 std::to_string(most_indices) + " indices; merge some of them");
    }
  }
  if (count > 0 && !output_.has_dots()) {
    refuse_at(output_.start, "the output has no '...', which stands for " +
                                 counted(count, "dimension", "dimensions") +
                                 " of the inputs; add it, or give those letters");
  }
  return unused.substr(0, count);
}

Contraction Subscripts::on(const std::vector<Input>& given) const {
  if (given.size() != inputs_.size()) {
    throw BadSubscripts("it has " + counted(inputs_.size(), "input", "inputs") + ", but " +
                        counted(given.size(), "array is", "arrays are") +
                        " given; give one for each input");
  }
  const std::string dots = letters_for_dots(given);
  Contraction made;
  std::map<char, std::string> sources;
  std::vector<Array> arrays;
  for (std::size_t k = 0; k < given.size(); ++k) {
    arrays.push_back(spelled_out(inputs_[k], dots, given[k].shape.size()));
    take_sides(arrays[k], given[k], dots, made.sides, sources);
  }
  for (std::size_t k = 0; k < given.size(); ++k) {
    std::string& input = made.inputs.emplace_back();
    for (std::size_t axis = 0; const char index : arrays[k].marks) {
      if (given[k].shape[axis++] == made.sides.at(index)) input += index;
    }
  }
  made.output = spelled_out(output_, dots, output_.letters() + dots.size()).marks;
  return made;
}

Contraction Subscripts::with(const Sides& sides, const std::vector<tcu::Index>& dots) const {
  std::vector<Input> given;
  for (const Array& array : inputs_) {
    std::vector<tcu::Index> shape;
    for (std::size_t k = 0; k < array.marks.size(); ++k) {
      const char mark = array.marks[k];
      if (mark == '.') {
        shape.insert(shape.end(), dots.begin(), dots.end());
      } else if (sides.contains(mark)) {
        shape.push_back(sides.at(mark));
      } else {
        refuse_at(array.positions[k],
                  std::string("the index ") + mark + " has no side; give it one");
      }
    }
    given.push_back({shape, "input " + std::to_string(given.size() + 1)});
  }
  return on(given);
}

}  // namespace tandem::algorithms
