(** What is proved of the machines and classes of Specification.v.

    The formulas are those that Tandem prints, rounded up. Table.v evaluates them for the tests.
    Theorems.v proves every field of the record [statements], at the end of this file. *)
From Coq Require Export ZArith QArith Qminmax Qround.
From Tandem Require Export Specification.
Coercion Z.of_nat : nat >-> Z.
Coercion inject_Z : Z >-> Q.

(** * Bounds on I/Os *)
Local Open Scope Z_scope.

(** Every run of the class, which starts with nothing inside, takes at least so many I/Os. *)
Definition needs_ios (K : class) (M : nat) (bound : Z) : Prop :=
  forall given h, io_run M [] given h -> K given h -> bound <= transfers h.

(** ⌈a/b⌉ and ⌈a/√M⌉. No real number is used, since Coq's real numbers rest on axioms. *)
Definition over (a b : Z) : Z := (a + b - 1) / b.
Definition over_root (a M : Z) : Z := Z.sqrt_up (over (a * a) M).

Definition sum (t : nat) (f : nat -> Z) : Z := fold_right Z.add 0 (map f (seq 0 t)).

(** W, the number of products of each class. *)
Definition product_count t (p n q : nat -> nat) := sum t (fun r => p r * n r * q r).
Definition elimination_count (n : nat) := (n ^ 3 - n) / 3.
Definition block_elimination_count (n b : nat) :=
  sum (n / b) (fun k => let below := n - (k + 1) * b in b * below * (below + 1)).
Definition closure_count (n b : nat) := n / b * b * (n - b) ^ 2 + n mod b * (n - n mod b) ^ 2.

Definition product_ios (W : Z) (M : nat) := over_root (2 * W) M.
Definition squaring_ios (n q M : nat) := over_root (q * n ^ 3) M - 2 * q * n ^ 2 + n ^ 2.
Definition elimination_ios (W : Z) (n M : nat) := over_root (2 * W) M - n ^ 2.
Definition closure_ios (n b M : nat) := over_root (2 * closure_count n b) M - 3 * n ^ 2.
Definition multiplication_ios (d e M : nat) := over (12 * M * (d * e)) (4 * M ^ 2 + 3).
Definition evaluation_ios (n p M : nat) := over (2 * (p * (n - 1))) M - p.
Definition attention_ios (n l d M : nat) := Z.min (over (n * l * d ^ 2) M) (over (n * l) 2) - M.
Definition seidel_ios (n q M : nat) := over_root ((3 * q - 2) * n ^ 3) M - (4 * q - 2) * n ^ 2 - M.
Definition sketch_ios (t : nat) (p n q : nat -> nat) (M : nat) :=
  let E := sum t (fun r => p r * n r + n r * q r + p r * q r) in
  Z.max 0 (over_root (2 * product_count t p n q) M - E) + 2 * Z.max 0 (E - 2 * t * M).

(** The certificate's bounds, for S words of input and output, P operands and C sums. *)
Definition certified_ios (S W P C M : nat) := S + over_root (2 * W) M - P - C.
Definition certified_square_ios (S W P C M : nat) := S + over_root W M - P - C.

(** The memories of the two forms of the transfer theorem, and the time that they give. *)
Definition weak_memory (s : nat) : nat := 3 * (s * s).
Definition tall_memory (s : nat) : nat := max 4 (s * s + s + 1).
Definition ios_per_unit_step (u : tcu) : Z := if accumulates u then 4 else 3.
Definition transferred (ios : Z) : Z := over ios 4.

(** * Bounds on time *)

Definition needs_time (K : class) (u : tcu) (bound : Z) : Prop :=
  forall given program, tcu_run u given program -> K given (history u program) ->
    bound <= time u program.

Local Open Scope Q_scope.

(** The unit's time for one product: (m + ℓ)/m^1.5 on the weak TCU, and 1/√m on the TCU. *)
Definition rate (u : tcu) : Q :=
  let s := side u in if is_weak u then (s * s + latency u) / (s * s * s) else 1 / s.

(** The first two rows of the table in docs/theory/time-bounds.md. A CPU step takes at least [cpu] for a
    product. There are W products in C sums, d double steps and g other operations. *)
Definition products_time (u : tcu) (cpu : Q) (W d g : Z) : Q :=
  let a := Qmin cpu (rate u) in W * a - d * Qmax 0 (2 * a - 1) + g.
Definition sums_time (u : tcu) (cpu : Q) (W C d : Z) : Q :=
  let a := Qmin cpu (rate u + 1 / (2 * side u)) in W * a - d * Qmax 0 (2 * a - 3 / 2) - C / 2.

(** The larger of the two. A unit that accumulates adds for nothing, and has only the first. *)
Definition larger (u : tcu) (products sums : Q) : Z :=
  Qceiling (if accumulates u then products else Qmax products sums).
Definition direct_time u (W C d : Z) := larger u (products_time u 1 W d 0) (sums_time u 1 W C d).
Definition shared_time u (W C : Z) :=
  larger u (products_time u (1/3) W 0 0) (sums_time u (1/2) W C 0).
Definition scheme_time u (W d g : Z) := Qceiling (products_time u 1 W d g).

Local Open Scope Z_scope.

Definition product_time u t (p n q : nat -> nat) :=
  direct_time u (product_count t p n q) (sum t (fun r => p r * q r)) 0.
Definition squaring_time u (n q : nat) := direct_time u (q * n ^ 3) (q * (n ^ 2 + n)) (q * n ^ 2).
Definition elimination_time u (W : Z) (n : nat) := direct_time u W (n * (n - 1)) 0.
Definition closure_time u (n b : nat) := direct_time u (closure_count n b) (3 * n ^ 2) 0.
Definition multiplication_time u (d e : nat) := direct_time u (d * e) (d + e - 1) 0.
Definition seidel_time u (n q : nat) :=
  direct_time u ((2 * q - 1) * n ^ 3) ((2 * q - 1) * (n ^ 2 + n)) (q * n ^ 2).

(** * The DFT

    Its bounds have logarithms, so each is stated as a power of both sides. *)

(** Euler's number is the least real that is above all of these. *)
Definition above_euler (e : Q) : Prop := forall k : positive, ((1 + (1 # k)) ^ Zpos k <= e)%Q.

(** ios ≥ 2bn·log n/log(eM), with M taken as at least 3. *)
Definition transform_ios_suffice (e : Q) (b n M : nat) (ios : Z) : Prop :=
  (n ^ (2 * b * n) <= (e * Z.max M 3) ^ ios)%Q.

(** steps ≥ bn·log n/max(log 3, log d·m/(m + ℓ)), for a result of the unit that is made of d words.
    On the TCU itself, ℓ is taken as 0. *)
Definition transform_time_suffices (u : tcu) (b n : nat) (steps : Z) : Prop :=
  let m := side u * side u in
  let d := if accumulates u then side u + 1 else side u in
  let call := if is_weak u then m + latency u else m in
  n ^ (b * n) <= 3 ^ steps \/ n ^ (b * n * call) <= d ^ (m * steps).

(** * The statements *)
Local Open Scope nat_scope.

(** Some program of the class runs on any TCU. By [simulation], the I/O machine has a run too. *)
Definition solvable (K : class) : Prop :=
  forall u, exists given program, tcu_run u given program /\ K given (history u program).

Record rounding : Prop := {
  (** Euler's number is 2.718281828459... *)
  euler_is_small : above_euler (2718281829 # 1000000000);
  over_is_least : forall a b x : Z, (0 < b -> over a b <= x <-> a <= x * b)%Z;
  over_root_is_least : forall a M x : Z,
    (0 < M -> 0 <= x -> over_root a M <= x <-> a * a <= x * x * M)%Z;

  (** A run that moves at most b words at a time needs a bound divided by b. *)
  in_blocks : forall K M bound (b : nat) given pieces, 1 <= b -> needs_ios K M bound ->
    io_run M [] given (concat pieces) -> K given (concat pieces) ->
    (forall piece, In piece pieces -> transfers piece <= b) -> (over bound b <= length pieces)%Z }.

Record transfer : Prop := {
  (** The history of a program is a run of the I/O machine, with few transfers. *)
  simulation : forall u M given program, 1 <= side u -> side u * side u + side u + 1 <= M ->
    tcu_run u given program ->
    io_run M [] given (history u program) /\
    (transfers (history u program) <=
       ios_per_unit_step u * unit_time u program + 4 * cpu_time program)%Z;

  (** Theorem 12 of Chowdhury, Silvestri and Vella, for every class whatever. *)
  theorem_12 : forall K u bound, 1 <= side u -> is_weak u = true ->
    needs_ios K (weak_memory (side u)) bound -> needs_time K u (transferred bound);
  theorem_12_for_tall_calls : forall K u bound, 1 <= side u ->
    needs_ios K (tall_memory (side u)) bound -> needs_time K u (transferred bound) }.

Record io_bounds (M : nat) : Prop := {
  input_and_output : forall I O, needs_ios (moves I O) M (I + O)%nat;
  product_bound : forall t p n q,
    needs_ios (matrix_products t p n q) M (product_ios (product_count t p n q) M);
  squaring_bound : forall n q, needs_ios (squarings n q) M (squaring_ios n q M);
  elimination_bound : forall n,
    needs_ios (elimination n 1) M (elimination_ios (elimination_count n) n M);
  block_elimination_bound : forall n b, 1 <= b ->
    needs_ios (elimination n b) M (elimination_ios (block_elimination_count n b) n M);
  closure_bound : forall n b, 1 <= b -> needs_ios (closure n b) M (closure_ios n b M);
  multiplication_bound : forall d e,
    needs_ios (long_multiplication d e) M (multiplication_ios d e M);
  evaluation_bound : forall n p, 1 <= n -> needs_ios (evaluation n p) M (evaluation_ios n p M);
  attention_bound : forall n l d, needs_ios (attention n l d) M (attention_ios n l d M);
  seidel_bound : forall n q, 1 <= q -> needs_ios (seidel n q) M (seidel_ios n q M);
  sketch_bound : forall t p n q, (forall r, r < t -> 1 <= p r /\ 1 <= n r /\ 1 <= q r) ->
    needs_ios (sketches t p n q) M (sketch_ios t p n q M);
  certified_bound : forall terms I O P C, NoDup terms -> like_a_product terms ->
    at_most P (factors terms) -> at_most C (map into terms) ->
    needs_ios (classical terms I O) M (certified_square_ios (I + O) (length terms) P C M) /\
    (separate terms ->
     needs_ios (classical terms I O) M (certified_ios (I + O) (length terms) P C M));
  transform_bound : forall e b n given h, above_euler e ->
    io_run M [] given h -> transforms b n given h -> transform_ios_suffice e b n M (transfers h) }.

Record time_bounds (u : tcu) : Prop := {
  (** Any terms. A square x² saves as much as a sum does, so the z squares count as sums. *)
  direct_bound : forall terms again (C z d : nat), distinct terms -> double_steps terms d ->
    at_most C (map into terms) ->
    (exists squares, length squares <= z /\
       forall p, In p terms -> lhs p = rhs p -> In p squares) ->
    needs_time (forms terms again) u (direct_time u (length terms) (C + z)%nat d);
  shared_bound : forall terms again (C : nat), distinct terms -> one_for_each_word terms ->
    at_most C (map into terms) -> needs_time (forms terms again) u (shared_time u (length terms) C);
  scheme_bound : forall terms again (d g : nat), distinct terms -> double_steps terms d ->
    needs_time (computing g (forms terms again)) u (scheme_time u (length terms) d g);

  (** The classes. *)
  product_time_bound : forall t p n q,
    needs_time (matrix_products t p n q) u (product_time u t p n q) /\
    needs_time (sketches t p n q) u (product_time u t p n q);
  squaring_time_bound : forall n q, needs_time (squarings n q) u (squaring_time u n q);
  elimination_time_bound : forall n,
    needs_time (elimination n 1) u (elimination_time u (elimination_count n) n);
  block_elimination_time_bound : forall n b, 1 <= b ->
    needs_time (elimination n b) u (elimination_time u (block_elimination_count n b) n);
  closure_time_bound : forall n b, 1 <= b -> needs_time (closure n b) u (closure_time u n b);
  multiplication_time_bound : forall d e, 1 <= d ->
    needs_time (long_multiplication d e) u (multiplication_time u d e);
  seidel_time_bound : forall n q, 1 <= q -> needs_time (seidel n q) u (seidel_time u n q);
  transform_time_bound : forall b n given program,
    tcu_run u given program -> transforms b n given (history u program) ->
    transform_time_suffices u b n (time u program) }.

(** No bound is true merely because its class is empty. *)
Record solutions : Prop := {
  classical_solvable : forall terms I O g, solvable (computing g (classical terms I O));
  products_solvable : forall t p n q, solvable (matrix_products t p n q);
  squarings_solvable : forall n q, solvable (squarings n q);
  elimination_solvable : forall n b, solvable (elimination n b);
  closure_solvable : forall n b, solvable (closure n b);
  multiplication_solvable : forall d e, solvable (long_multiplication d e);
  evaluation_solvable : forall n p, solvable (evaluation n p);
  attention_solvable : forall n l d, solvable (attention n l d);
  seidel_solvable : forall n q, solvable (seidel n q);
  sketches_solvable : forall t p n q, solvable (sketches t p n q);
  transforms_solvable : forall b n, solvable (transforms b n);

  (** The unit does what it should: one call multiplies two tiles. *)
  one_call : forall u, 1 <= side u -> let s := fun _ : nat => side u in
    exists given program, tcu_run u given program /\
      matrix_products 1 s s s given (history u program) /\
      time u program = side u * side u + latency u }.

Record statements : Prop := {
  of_rounding : rounding;
  of_transfer : transfer;
  of_ios : forall M, 1 <= M -> io_bounds M;
  of_time : forall u, 1 <= side u -> time_bounds u;
  of_solutions : solutions }.
