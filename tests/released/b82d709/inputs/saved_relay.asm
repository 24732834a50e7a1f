# The relay of Hong and Cho. Times and constants are the paper's. It does not list the liaisons:
# these were fitted so that the optima agree with its results table. Agreement shows that the
# solvers find this model's optimum, not that the model is the authors' relay.
#
# The fitted parts rest on each other, and nothing fastens them.
# allow-file: loose-part

product "Electrical relay"
cycle 14
robot -z

part 1   time 4.8  insert -z
part 2   time 4.3  insert -z
part 3   time 4.8  insert -z
part 4   time 4.8  insert -z
part 5   time 3.5  insert -z
part 6   time 4.3  insert -z
part 7   time 3.5  insert -z
part 8   time 4.3  insert -z
part 9   time 3.7  insert -z
part 10  time 3.5  insert -z

liaison 1  to 2   along -z  free x y +z rx ry rz
liaison 3  to 1   along -z  free y
liaison 3  to 2   along -z  free x +z
liaison 3  to 6   along -z  free x +z
liaison 4  to 3   along -z  free y +z rx
liaison 4  to 5   along -z  free +z rx ry rz
liaison 4  to 10  along -z  free rz
liaison 5  to 2   along -z  free x y +z rx ry rz
liaison 5  to 6   along -z  free x +z ry rz
liaison 6  to 1   along -z  free x +z rz
liaison 7  to 5   along -z  free x y +z rz
liaison 7  to 10  along -z  free x y +z rz
liaison 8  to 4   along -z  free +x +z  after 7, 9
liaison 9  to 2   along -z  free +z rx ry rz
liaison 9  to 6   along -z  free +z rx ry rz
liaison 10 to 6   along -z  free +z rx ry
