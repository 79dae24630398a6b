_target_: faulty_model.Faulty
fault: none
number: 0
pause: 0
