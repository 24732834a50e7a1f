cycle 1000
task 1 time 468
task 2 time 280
task 3 time 529
task 4 time 632 after 2, 3
task 5 time 547 after 1, 4
task 6 time 611 after 1, 2
task 7 time 340 after 1, 2
task 8 time 276 after 4, 7
task 9 time 443 after 2, 7
task 10 time 524 after 1, 4
task 11 time 293 after 4, 7
task 12 time 231 after 3, 7
task 13 time 466 after 2, 3
task 14 time 214 after 9, 11
task 15 time 647 after 3, 5
task 16 time 546 after 4, 7
task 17 time 596 after 7, 8
task 18 time 310 after 8, 10
task 19 time 598 after 10, 15
task 20 time 254 after 18
task 21 time 250 after 11, 20
task 22 time 161 after 14, 16
task 23 time 234 after 16, 17
task 24 time 183 after 14, 16
task 25 time 568 after 17, 18
task 26 time 151 after 23
task 27 time 512 after 24, 25
task 28 time 308 after 17, 21
task 29 time 396 after 21, 22
task 30 time 244 after 23, 29
task 31 time 510 after 26
task 32 time 281 after 20, 22
task 33 time 333 after 21, 32
task 34 time 431 after 22, 28
task 35 time 342 after 28, 29
task 36 time 381 after 24, 33
task 37 time 242 after 25, 36
task 38 time 210 after 29, 35
task 39 time 326 after 30, 34
task 40 time 607 after 33, 36
task 41 time 547 after 33, 37
task 42 time 451 after 31, 37
task 43 time 590 after 36, 42
task 44 time 371 after 32, 36
task 45 time 324 after 34, 36
task 46 time 335 after 42, 43
task 47 time 291 after 37, 40
task 48 time 197 after 44, 47
task 49 time 312 after 41, 47
task 50 time 558 after 40, 42
task 51 time 226 after 40, 49
task 52 time 308 after 51
task 53 time 518 after 43, 48
task 54 time 457 after 42, 43
task 55 time 166 after 49, 51
task 56 time 454 after 47, 55
task 57 time 383 after 49, 50
task 58 time 224 after 52, 56
task 59 time 166 after 47, 57
task 60 time 579 after 53, 55
task 61 time 524 after 51, 52
task 62 time 472 after 52, 59
task 63 time 236 after 52, 57
task 64 time 226 after 57, 58
task 65 time 300 after 53, 59
task 66 time 622 after 56, 61
task 67 time 649 after 57, 64
task 68 time 641 after 63, 64
task 69 time 523 after 64, 68
task 70 time 290 after 63, 65
task 71 time 356 after 63, 66
task 72 time 343 after 61, 62
task 73 time 471 after 63, 69
task 74 time 242 after 67, 69
task 75 time 289 after 64, 70
task 76 time 594 after 72
task 77 time 182 after 70, 73
task 78 time 450 after 71, 77
task 79 time 538 after 67, 77
task 80 time 436 after 72, 73
task 81 time 293 after 79, 80
task 82 time 544 after 74, 77
task 83 time 300 after 82
task 84 time 241 after 77, 82
task 85 time 392 after 73, 82
task 86 time 316 after 78, 82
task 87 time 387 after 79, 85
task 88 time 481 after 80, 84
task 89 time 328 after 82, 87
task 90 time 326 after 82, 88
task 91 time 329 after 85, 90
task 92 time 380 after 82, 91
task 93 time 415 after 86
task 94 time 235 after 84, 90
task 95 time 629 after 86, 88
task 96 time 504 after 88, 91
task 97 time 493 after 86, 96
task 98 time 237 after 92, 97
task 99 time 414 after 96
task 100 time 304 after 94, 98
task 101 time 546 after 97, 98
task 102 time 518 after 94, 100
task 103 time 231 after 91, 94
task 104 time 469 after 99, 101
task 105 time 262 after 95, 103
task 106 time 473 after 96, 104
task 107 time 391 after 95, 106
task 108 time 177 after 98, 99
task 109 time 312 after 98, 99
task 110 time 249 after 100, 105
task 111 time 362 after 99, 107
task 112 time 344 after 105, 107
task 113 time 186 after 110, 111
task 114 time 271 after 105, 111
task 115 time 150 after 108, 114
task 116 time 637 after 109, 110
task 117 time 593 after 109, 111
task 118 time 575 after 107, 117
task 119 time 643 after 112, 115
task 120 time 464 after 108, 116
