(** The values of the proved bounds, from which scripts/prove makes bounds.tsv. A row has a bound,
    its sizes, and its value on each machine of the heading above it. *)
From Coq Require Import Ascii String DecimalString Lia.
From Tandem Require Import TransformValues Statements.
Local Open Scope string_scope.
Local Open Scope list_scope.
Local Open Scope Z_scope.

Definition digits (x : Z) : string := NilZero.string_of_int (Z.to_int x).
Definition line (cells : list string) : string := String.concat (String (ascii_of_nat 9) "") cells.

(** A bound gets its sizes by their number in the list. *)
Definition rows {machine} (machines : list machine) (title : string) (instances : list (list Z))
    (bound : (nat -> nat) -> machine -> Z) : list string :=
  map (fun sizes =>
    let all := map Z.to_nat sizes in
    line (title :: String.concat " " (map digits sizes) ::
          map (fun x => digits (Z.max 0 (bound (fun k => nth k all O) x))) machines)) instances.

(** * The instances, from the smallest to those of real hardware *)

(** Their number t, and then the three sides of each. *)
Definition products := [[1; 1; 1; 1]; [1; 4; 4; 4]; [1; 37; 101; 53]; [1; 512; 512; 512];
  [1; 65536; 65536; 65536]; [2; 30; 200; 30; 64; 200; 17]; [3; 900; 1000; 80; 5; 1000; 7; 1; 9; 1]].
Definition side_of (x : nat -> nat) (k r : nat) : nat := max 1 (x (3 * r + k)%nat).

Definition sides := [[1]; [2]; [7]; [100]; [512]; [65536]].
Definition in_rounds := [[1; 1]; [44; 6]; [100; 1]; [512; 3]; [65536; 16]].
Definition blocked := [[5; 8]; [44; 4]; [100; 7]; [512; 1]; [512; 16]; [512; 27]; [65536; 256]].
Definition pairs := [[1; 1]; [2; 9]; [1000; 37]; [8192; 8192]; [21846; 21846]].
Definition heads := [[1; 1; 1]; [100; 300; 1]; [256; 256; 4]; [256; 100; 16]; [4096; 4096; 64]].
Definition signals := [[1; 1]; [1; 2]; [3; 16]; [2; 100]; [1; 1024]].

(** * I/Os *)

Definition memories := [1; 2; 3; 4; 12; 21; 51; 100; 273; 768; 196608].

(** The row of a class has whatever bound its theorem has. *)
Definition ios_rows title instances {K bound}
    (theorem : forall x M, io_bounds M -> (1 <= M)%nat -> needs_ios (K x) M (bound x M)) :=
  rows (map Z.to_nat memories) title instances bound.

Lemma at_least_1 n : (1 <= max 1 n)%nat.
Proof. lia. Qed.

Definition ios : list string :=
  let formula_rows := rows (map Z.to_nat memories) in
  let certificates := [[48; 64; 32; 16]; [9999; 1000003; 20000; 7001]] in
  (line ("I/Os" :: "M" :: map digits memories) ::
   ios_rows "input_and_output" [[0; 0]; [32; 16]]%Z
     (fun x M all _ => input_and_output M all (x 0) (x 1)) ++
   ios_rows "product" products
     (fun x M all _ => product_bound M all (x 0) (side_of x 1) (side_of x 2) (side_of x 3)) ++
   ios_rows "squaring" in_rounds (fun x M all _ => squaring_bound M all (x 0) (x 1)) ++
   ios_rows "elimination" sides (fun x M all _ => elimination_bound M all (x 0)) ++
   ios_rows "block_elimination" blocked
     (fun x M all _ => block_elimination_bound M all (x 0) _ (at_least_1 (x 1))) ++
   ios_rows "closure" blocked (fun x M all _ => closure_bound M all (x 0) _ (at_least_1 (x 1))) ++
   ios_rows "multiplication" pairs (fun x M all _ => multiplication_bound M all (x 0) (x 1)) ++
   ios_rows "evaluation" pairs
     (fun x M all _ => evaluation_bound M all _ (x 1) (at_least_1 (x 0))) ++
   ios_rows "attention" heads (fun x M all _ => attention_bound M all (x 0) (x 1) (x 2)) ++
   ios_rows "seidel" in_rounds (fun x M all _ => seidel_bound M all (x 0) _ (at_least_1 (x 1))) ++
   ios_rows "sketches" products
     (fun x M all _ => sketch_bound M all (x 0) (side_of x 1) (side_of x 2) (side_of x 3)
                         (fun _ _ => conj (at_least_1 _) (conj (at_least_1 _) (at_least_1 _)))) ++
   ios_rows "transform" signals (fun x M _ => transform_ios_proved (x 0) (x 1) M) ++
   (* The theorems about any terms, and about blocks. *)
   formula_rows "certified" certificates (fun x => certified_ios (x 0) (x 1) (x 2) (x 3)) ++
   formula_rows "certified_square" certificates
     (fun x => certified_square_ios (x 0) (x 1) (x 2) (x 3)) ++
   formula_rows "product_in_blocks_of_16" products (fun x M =>
     over (product_ios (product_count (x 0) (side_of x 1) (side_of x 2) (side_of x 3)) M) 16))%nat.

(** * Time

    The units have rates for a product below ½, between ½ and ¾, between ¾ and 1, and above 1. *)

Definition units : list tcu :=
  flat_map (fun accumulates =>
    map (fun '(s, l) => Build_tcu s l true accumulates)
        [(1, 0); (2, 1); (4, 28); (3, 40); (16, 100)] ++
    map (fun s => Build_tcu s 100 false accumulates) [1; 2; 16])%nat [false; true].

Definition heading (u : tcu) : string :=
  String.concat " " [if is_weak u then "weak" else "tall"; digits (side u * side u);
                     digits (latency u); if accumulates u then "accumulates" else "plain"]%string.

Definition time_rows title instances {K bound}
    (theorem : forall x u, time_bounds u -> (1 <= side u)%nat -> needs_time (K x) u (bound x u)) :=
  rows units title instances bound.

Definition steps : list string :=
  let formula_rows := rows units in
  let of_products x u all :=
    product_time_bound u all (x O) (side_of x 1) (side_of x 2) (side_of x 3) in
  (line ("time" :: "TCU m latency unit" :: map heading units) ::
   time_rows "product" products (fun x u all _ => proj1 (of_products x u all)) ++
   time_rows "sketches" products (fun x u all _ => proj2 (of_products x u all)) ++
   time_rows "squaring" in_rounds (fun x u all _ => squaring_time_bound u all (x 0) (x 1)) ++
   time_rows "elimination" sides (fun x u all _ => elimination_time_bound u all (x 0)) ++
   time_rows "block_elimination" blocked
     (fun x u all _ => block_elimination_time_bound u all (x 0) _ (at_least_1 (x 1))) ++
   time_rows "closure" blocked
     (fun x u all _ => closure_time_bound u all (x 0) _ (at_least_1 (x 1))) ++
   time_rows "multiplication" pairs
     (fun x u all _ => multiplication_time_bound u all _ (x 1) (at_least_1 (x 0))) ++
   time_rows "seidel" in_rounds
     (fun x u all _ => seidel_time_bound u all (x 0) _ (at_least_1 (x 1))) ++
   time_rows "transform" signals (fun x u _ => transform_time_proved u (x 0) (x 1)) ++
   (* The theorems about any terms, and the constants of the transfer theorem. *)
   formula_rows "direct" [[81356; 9680; 0]; [85184; 50000; 1936]; [1000; 3; 500]]%Z
     (fun x u => direct_time u (x 0) (x 1) (x 2)) ++
   formula_rows "shared" [[1001; 900]; [85184; 1936]]%Z (fun x u => shared_time u (x 0) (x 1)) ++
   formula_rows "scheme" [[200704; 0; 23040]; [1000; 100; 7]]%Z
     (fun x u => scheme_time u (x 0) (x 1) (if accumulates u then 0%Z else x 2)) ++
   formula_rows "weak_memory" [[]] (fun _ u => Z.of_nat (weak_memory (side u))) ++
   formula_rows "tall_memory" [[]] (fun _ u => Z.of_nat (tall_memory (side u))) ++
   formula_rows "ios_per_unit_step" [[]] (fun _ => ios_per_unit_step) ++
   formula_rows "transferred" [[48]; [4001]]%Z (fun x _ => transferred (x 0)))%nat.

Set Printing Depth 100000.
Eval vm_compute in ios ++ steps.
