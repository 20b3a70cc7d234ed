(** The two machines, and the classes of algorithms. Statements.v says what is proved of them.

    The comments quote the rules of docs/reference/cost-rules.md. That Tandem's machines keep to these
    definitions is not proved. They can also do two things that are left out here: keep a word in
    a register (load), and make a factor and use it in one step, as in (x + y)·z. *)
From Coq Require Export List Arith Bool.
Export ListNotations.

(** [each i < n, l] joins the lists l for i = 0, ..., n - 1. *)
Notation "'each' i < n , l" := (flat_map (fun i => l) (seq 0 n))
  (at level 200, i name, n at level 69, right associativity).

(** * Words and operations *)

(** Values and sums have names. [A r i j] is the entry (i, j) of the r-th array A. *)
Inductive name := A (r i j : nat) | B (r i j : nat) | C (r i j : nat) | D (r i j : nat)
                | Other (n : nat).

(** A product has two values as its factors, and goes into one sum. *)
Record product := Product { lhs : name; rhs : name; into : name }.

(** A word holds one value, or some of the products of one sum. Nothing is packed. *)
Inductive word := Value (v : name) | Part (s : name) (terms : list product).

Inductive operation :=
| Copy (w : word)                                      (** A copy counts as its original. *)
| Add (s : name) (terms : list product)                (** It makes a part of the sum s. *)
| Finish (s : name) (terms : list product) (v : name)  (** It ends the sum s, which gives v. *)
| Compute (from : list word) (v : name).               (** Any other arithmetic gives v. *)

Definition result (op : operation) : word :=
  match op with
  | Copy w => w
  | Add s terms => Part s terms
  | Finish _ _ v | Compute _ v => Value v
  end.

Definition holds (w : word) (p : product) : Prop :=
  match w with Value _ => False | Part _ terms => In p terms end.

(** An operation has some words at hand, and [gets] some products out of them. *)
Definition possible (hand : list word) (gets : product -> Prop) (op : operation) : Prop :=
  match op with
  | Copy w => In w hand
  | Add s terms | Finish s terms _ => forall p, In p terms -> into p = s /\ gets p
  | Compute from _ => incl from hand
  end.

(** A CPU gets a product from its two factors, or from a part that holds it. *)
Definition within (hand : list word) (p : product) : Prop :=
  In (Value (lhs p)) hand /\ In (Value (rhs p)) hand \/ exists w, In w hand /\ holds w p.

(** * The I/O machine

    It has M words inside, and B = 1. A read or a write costs 1, and computing is free. A new word
    may take the place of any others. A history lists the events of a run in their order. *)

Inductive event := Read (w : word) | Write (w : word) | Do (op : operation).

Inductive io_run (M : nat) (inside outside : list word) : list event -> Prop :=
| io_stop : io_run M inside outside []
| io_read w kept h : In w outside -> incl kept inside -> length kept < M ->
    io_run M (w :: kept) outside h -> io_run M inside outside (Read w :: h)
| io_write w h : In w inside ->
    io_run M inside (w :: outside) h -> io_run M inside outside (Write w :: h)
| io_do op kept h : possible inside (within inside) op -> incl kept inside -> length kept < M ->
    io_run M (result op :: kept) outside h -> io_run M inside outside (Do op :: h).

Definition transfers (h : list event) : nat :=
  length (filter (fun e => match e with Do _ => false | _ => true end) h).

(** * The TCU

    The unit is s by s, and m = s². The weak TCU takes at most s rows in a call. A unit that
    accumulates (--accumulate) adds one more word into each result. On any other, multiply_add is
    a call and then a CPU step for each entry. A smaller tile is padded with a constant. *)

Record tcu := { side : nat; latency : nat; is_weak : bool; accumulates : bool }.

Inductive instruction :=
| Step (reads : list word) (op : operation)
| Call (rows : nat) (a b : nat -> nat -> word) (c : nat -> nat -> list word)
       (op : nat -> nat -> operation).

(** One multiplication x·y of the unit forms a product, or scales a part by a value. *)
Definition multiplied (x y : word) (p : product) : Prop :=
  match x, y with
  | Value v, Value w => v = lhs p /\ w = rhs p \/ v = rhs p /\ w = lhs p
  | Part _ terms, Value _ | Value _, Part _ terms => In p terms
  | Part _ _, Part _ _ => False
  end.

(** "A CPU step reads at most three words and writes at most one." The result (i, j) of a call is
    the sum of a(i, k)·b(k, j) over k, and of c(i, j) if the unit accumulates. *)
Definition legal (u : tcu) (ram : list word) (x : instruction) : Prop :=
  let s := side u in
  match x with
  | Step reads op => length reads <= 3 /\ incl reads ram /\ possible reads (within reads) op
  | Call rows a b c op =>
      1 <= rows /\ (is_weak u = true -> rows <= s) /\
      forall i j, i < rows -> j < s ->
        let hand := (each k < s, [a i k; b k j]) ++ c i j in
        length (c i j) <= (if accumulates u then 1 else 0) /\ incl hand ram /\
        possible hand (fun p => (exists k, k < s /\ multiplied (a i k) (b k j) p) \/
                                (exists w, In w (c i j) /\ holds w p)) (op i j)
  end.

Definition results (u : tcu) (x : instruction) : list word :=
  match x with
  | Step _ op => [result op]
  | Call rows _ _ _ op => each i < rows, each j < side u, [result (op i j)]
  end.

Fixpoint tcu_run (u : tcu) (ram : list word) (program : list instruction) : Prop :=
  match program with
  | [] => True
  | x :: rest => legal u ram x /\ tcu_run u (results u x ++ ram) rest
  end.

(** "A unit call with r rows costs max(r, s)·s + ℓ", and "a CPU step costs 1". *)
Definition unit_time (u : tcu) (program : list instruction) : nat :=
  list_sum (map (fun x => match x with
    Step _ _ => 0 | Call rows _ _ _ _ => max rows (side u) * side u + latency u end) program).
Definition cpu_time (program : list instruction) : nat :=
  list_sum (map (fun x => match x with Step _ _ => 1 | Call _ _ _ _ _ => 0 end) program).
Definition time (u : tcu) (program : list instruction) : nat :=
  unit_time u program + cpu_time program.

(** The history of a program: what it reads, does and writes. A call reads b, and then goes
    through a by rows. *)
Definition history (u : tcu) (program : list instruction) : list event :=
  let s := side u in
  let step reads op := map Read reads ++ [Do op; Write (result op)] in
  flat_map (fun x => match x with
    | Step reads op => step reads op
    | Call rows a b c op =>
        map Read (each k < s, each j < s, [b k j]) ++
        each i < rows, map Read (each k < s, [a i k]) ++ each j < s, step (c i j) (op i j)
    end) program.

(** * Classes

    A class says which runs it has, by the words that they are given and by their history. So one
    class serves for both machines. *)

Definition class := list word -> list event -> Prop.

Definition computed (h : list event) : list name :=
  flat_map (fun e => match e with Do (Finish _ _ v | Compute _ v) => [v] | _ => [] end) h.
Definition finished (h : list event) : list name :=
  flat_map (fun e => match e with Do (Finish s _ _) => [s] | _ => [] end) h.
Definition factors (terms : list product) : list name := map lhs terms ++ map rhs terms.

(** The run reads I different values that it is given, and writes O different values. *)
Definition moves (I O : nat) : class := fun given h =>
  exists input output, NoDup input /\ length input = I /\ NoDup output /\ length output = O /\
    (forall v, In v input -> In (Value v) given /\ In (Read (Value v)) h) /\
    (forall v, In v output -> In (Write (Value v)) h).

(** The run is given only values. It finishes each sum once, with all of its terms. It computes no
    value twice, and none that it is given, except for those of [again]. It may form a product
    many times, and do any other work. *)
Definition forms (terms : list product) (again : list name) : class := fun given h =>
  (forall s parts, ~ In (Part s parts) given) /\
  NoDup (finished h) /\
  (forall p, In p terms -> exists all v, In (Do (Finish (into p) all v)) h /\ In p all) /\
  NoDup (computed h) /\
  (forall v, In (Value v) given -> In v (computed h) -> In v again).

Definition classical (terms : list product) (I O : nat) : class := fun given h =>
  forms terms [] given h /\ moves I O given h.

(** Round r multiplies a matrix x of p by n and a matrix y of n by q, which gives z. *)
Definition matrix_terms (x y z : nat -> nat -> nat -> name) (r p n q : nat) : list product :=
  each i < p, each k < n, each j < q, [Product (x r i k) (y r k j) (z r i j)].

(** t products of separate arrays, where product r has the sides p r, n r and q r. *)
Definition total (t : nat) (f : nat -> nat) : nat := list_sum (map f (seq 0 t)).
Definition product_terms (t : nat) (p n q : nat -> nat) : list product :=
  each r < t, matrix_terms A B C r (p r) (n r) (q r).
Definition matrix_products (t : nat) (p n q : nat -> nat) : class :=
  classical (product_terms t p n q)
            (total t (fun r => p r * n r + n r * q r)) (total t (fun r => p r * q r)).

(** q squarings of n by n matrices. Their answer may be a single count, so no output is asked. *)
Definition square_terms (n q : nat) : list product := each r < q, matrix_terms A A C r n n n.
Definition squarings (n q : nat) : class := classical (square_terms n q) (n * n) 0.

(** Elimination in a system of n by n + 1, with pivot blocks of the side b. The pivot k updates
    the entries below and to the right of its block. Plain elimination has b = 1. *)
Definition elimination (n b : nat) : class :=
  classical (each k < n, each i < n, each j < n + 1,
               if (k / b <? i / b) && (k / b <? j / b)
               then [Product (A 0 i k) (B 0 k j) (C 0 i j)] else [])
            (n * (n + 1)) n.

(** Kernel D of the closure. The rounds of an entry's own row and column cut its sum in three,
    and these parts are the entries of three arrays C. *)
Definition closure (n b : nat) : class :=
  classical (each k < n, each i < n, each j < n,
               if (i / b =? k / b) || (j / b =? k / b) then []
               else [Product (A 0 i k) (B 0 k j) (C (Nat.b2n (i <? k) + Nat.b2n (j <? k)) i j)])
            (n * n) (n * n).

(** Factors of d and e digits. *)
Definition long_multiplication (d e : nat) : class :=
  classical (each i < d, each j < e, [Product (A 0 0 i) (B 0 0 j) (C 0 0 (i + j))])
            (d + e) (d + e - 1).

(** Each of n coefficients but the constant one meets each of p points. The powers of a point count
    as copies of it, and one of them, x⁰, may be computed from nothing. *)
Definition evaluation (n p : nat) : class := fun given h =>
  forms (each i < p, each k < n - 1, [Product (A 0 0 i) (B 0 0 k) (C 0 0 i)])
        (each i < p, [A 0 0 i]) given h /\ moves (n + p) p given h.

(** The scores of n queries and l keys, each of d words. No score need ever be written. *)
Definition attention (n l d : nat) : class :=
  classical (matrix_terms A B C 0 n d l) (n * d + d * l) 0.

(** No operation of h works on a sum of these terms. *)
Definition leaves_alone (terms : list product) (h : list event) : Prop :=
  forall p all v, In p terms ->
    ~ In (Do (Add (into p) all)) h /\ ~ In (Do (Finish (into p) all v)) h.

(** Seidel's algorithm squares q matrices. Then it multiplies distances by q - 1 of them, from
    the last to the first. The last matrix is its own distances. *)
Definition distances (q r i j : nat) : name := if r + 2 =? q then A (r + 1) i j else B r i j.
Definition seidel (n q : nat) : class := fun given h =>
  let back := each r < q - 1, matrix_terms (distances q) A D r n n n in
  forms (square_terms n q ++ back) [] given h /\
  exists down up, h = down ++ up /\
    leaves_alone back down /\ leaves_alone (square_terms n q) up /\
    forall r i j, ~ In (A r i j) (computed up).

(** The sparse product multiplies t pairs of sketches. It computes each pair before it begins their
    product, and uses every entry of that product after it has ended, though not as a factor. *)
Definition sketches (t : nat) (p n q : nat -> nat) : class := fun given h =>
  forms (product_terms t p n q) [] given h /\
  forall r, r < t -> let terms := matrix_terms A B C r (p r) (n r) (q r) in
    exists before during after, h = before ++ during ++ after /\
      incl (factors terms) (computed before) /\ leaves_alone terms (before ++ after) /\
      forall i j all v, i < p r -> j < q r -> In (Do (Finish (C r i j) all v)) h ->
        ~ In v (factors (product_terms t p n q)) /\
        exists from x, In (Do (Compute from x)) after /\ In (Value v) from.

(** b transforms of n points, with a path from each input i to each output o. Here the terms of a
    word are the paths that lead through it, and no value is a factor of those. A word lies on at
    most n paths, which docs/theory/entropy-argument.md derives from the Fourier matrix. *)
Definition path (t i o : nat) : product := Product (A t 0 i) (B t 0 o) (C 0 0 0).
Definition transforms (b n : nat) : class := fun given h =>
  (forall w, In w given -> (exists x, w = Value (Other x)) \/
     exists t i, t < b /\ i < n /\ w = Part (C 0 0 0) (each o < n, [path t i o])) /\
  (forall v, In v (computed h) -> exists x, v = Other x) /\
  (forall s paths, In (Do (Add s paths)) h -> length paths <= n) /\
  (forall t o, t < b -> o < n ->
     exists w, In (Write w) h /\ forall i, i < n -> holds w (path t i o)).

(** * What a bound on any set of terms asks of them *)

(** The terms have an inner index k, as those of a matrix product do. *)
Definition like_a_product (terms : list product) : Prop :=
  exists k : product -> nat, forall p q, In p terms -> In q terms ->
    (lhs p = lhs q \/ rhs p = rhs q -> k p = k q) /\
    (k p = k q -> into p = into q \/ lhs p = lhs q /\ rhs p = rhs q -> p = q).

(** No value is both a left and a right factor. *)
Definition separate (terms : list product) : Prop :=
  forall p q, In p terms -> In q terms -> lhs p <> rhs q.

(** The list has at most n different members. *)
Definition at_most {T} (n : nat) (l : list T) : Prop := exists all, length all <= n /\ incl l all.

(** No product is listed twice, not even as x·y and y·x. *)
Definition distinct (terms : list product) : Prop :=
  NoDup terms /\ forall x y s, In (Product x y s) terms -> In (Product y x s) terms -> x = y.

(** These are different terms of one sum, and have at most n different factors. *)
Definition fit_in (n : nat) (terms some : list product) : Prop :=
  NoDup some /\ incl some terms /\ at_most 1 (map into some) /\ at_most n (factors some).

(** A CPU step can form at most two terms, and there are at most d disjoint such pairs. *)
Definition double_steps (terms : list product) (d : nat) : Prop :=
  (forall some, fit_in 3 terms some -> length some <= 2) /\
  (forall pairs, NoDup (concat pairs) ->
     (forall two, In two pairs -> length two = 2 /\ fit_in 3 terms two) -> length pairs <= d).

(** A CPU step can form one term for each value that it reads, as in x² + y² + z². *)
Definition one_for_each_word (terms : list product) : Prop :=
  forall n some, n <= 3 -> fit_in n terms some -> length some <= n.

(** At least g operations of the run form no term, such as the additions of a fast scheme. *)
Definition computing (g : nat) (K : class) : class := fun given h => K given h /\
  g <= length (filter (fun e => match e with Do (Compute _ _) => true | _ => false end) h).
