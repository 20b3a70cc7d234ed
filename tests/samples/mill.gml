Creator "a pen"
graph
[
  # Paths on a farm
  directed 1
  node [ id 7 label "mill" graphics [ x 1.5 fill "#FF]" ] ]
  node [ id 8 label "b&#97;rn" ]
  edge [ source 7 target 8 value NAN ]
  edge [ source 8 target 9 ]
  node [ id 9 label "road" ]
  node [ id 10 label "pond" ]
  node [ id 11 label "well" ]
  edge [ source 7 target 10 ]
]
